// Package record declares the types that the solver shares with its callers. They lie here so that the methods can use
// them, and package solver publishes every one: a change to an exported name here is a change to the public interface.
package record
