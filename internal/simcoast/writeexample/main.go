// Command writeexample writes the example project's data files into the current folder.
package main

import (
	"log"
	"os"

	"github.com/holdfast/holdfast/internal/simcoast"
)

func main() {
	_, files := simcoast.Example()
	for name, content := range files {
		if err := os.WriteFile(name, content, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
