//! A deductive fact engine.
