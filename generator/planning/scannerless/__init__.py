"""The plan of a module for `%scannerless`, from the definitions of `scannerless/`."""
