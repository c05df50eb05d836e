//! Tests of the Elm parser.
