package config

// Table says where a table is and how to read it.
type Table struct {
	// File is the table's path, from the project file's folder.
	File string `json:"file,omitempty"`
	// Sheet names the sheet of a workbook.
	Sheet string `json:"sheet,omitempty"`
	// Where keeps the rows whose column equals the value, or one of a list.
	Where   map[string][]string `json:"where,omitempty"`
	Columns Columns             `json:"columns,omitzero"`
	// Area is the area that each row sampled, such as 20 m2.
	Area Quantity `json:"area,omitzero"`
	// Unit is the unit of the result, such as count/m2 or t.
	Unit string `json:"unit,omitempty"`
	// Years keeps a span of years, such as 1981-2019.
	Years string `json:"years,omitempty"`
	// Confidential values are used, but appear in no report.
	Confidential bool `json:"confidential,omitempty"`
}

// Columns names the columns of a table.
type Columns struct {
	Site    string   `json:"site,omitempty"`
	Year    string   `json:"year,omitempty"`
	Date    string   `json:"date,omitempty"`
	Value   []string `json:"value,omitempty"`
	Area    string   `json:"area,omitempty"`
	SumOver string   `json:"sum_over,omitempty"`
	SE      string   `json:"se,omitempty"`
	Flag    string   `json:"flag,omitempty"`
}

func (t *Table) settle(s scope) {
	s.at("file").require("name the table's file")
}
