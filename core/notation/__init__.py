"""Small grammars for what cataloguers write in prose: dates, loci, collations, blazons."""
