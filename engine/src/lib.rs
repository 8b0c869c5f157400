//! A program to its closure, and the questions asked of it.
