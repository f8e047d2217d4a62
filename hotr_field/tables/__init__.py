"""Tables of every crack as recordings need them: shared among nearby speeds, and quick at railway speeds."""
