"""EPANET .inp files. EPANET itself parses them, and is loaded only when one is read."""
