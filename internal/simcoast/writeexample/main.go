// Command writeexample writes the example project's data files into a folder.
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/holdfast/holdfast/internal/simcoast"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: writeexample FOLDER")
	}
	_, files := simcoast.Example()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(os.Args[1], name), content, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
