package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// writeArchives packs each platform's binary with the manual and the examples, and lists the archives' hashes as sha256sum does.
func writeArchives(version string, platforms []string) error {
	licences, err := filepath.Glob("LICEN[CS]E*")
	if err != nil {
		return err
	}
	var checksums []byte
	for _, platform := range platforms {
		binary, extension, pack := "npfval", ".tar.gz", packTarGzip
		if strings.HasPrefix(platform, "windows_") {
			binary, extension, pack = "npfval.exe", ".zip", packZip
		}
		content, err := os.ReadFile(filepath.Join("dist", platform, binary))
		if err != nil {
			return err
		}
		folder := "npfval_" + version + "_" + platform
		files := []file{{name: folder + "/" + binary, mode: 0o755, content: content}}
		for _, root := range append([]string{"README.md", "docs", "examples"}, licences...) {
			tree, err := readTree(".", root, folder)
			if err != nil {
				return err
			}
			files = append(files, tree...)
		}
		archive, err := pack(files)
		if err != nil {
			return err
		}
		if err := writeOutput(folder+extension, archive); err != nil {
			return err
		}
		checksums = fmt.Appendf(checksums, "%x  %s\n", sha256.Sum256(archive), folder+extension)
	}
	return writeOutput("npfval_"+version+"_checksums.txt", checksums)
}

func writeOutput(name string, content []byte) error {
	path := filepath.Join("dist", name)
	fmt.Println(path)
	return os.WriteFile(path, content, 0o644)
}
