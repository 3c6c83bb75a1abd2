"""The index in a SPARQL 1.1 server. The ledger stays in the store's folder, and notes what the server still lacks."""
