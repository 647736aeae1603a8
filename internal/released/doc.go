// Package released tests that every command, flag, parameter and output field of a release is still there.
package released
