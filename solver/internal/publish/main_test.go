package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func TestThePublishedTypesAreCurrent(t *testing.T) {
	folder := filepath.Join("..", "..")
	want, err := generate(folder)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(filepath.Join(folder, output)); err != nil || !bytes.Equal(got, want) {
		t.Errorf("%s is out of date: run go generate ./solver (%v)", output, err)
	}
}
