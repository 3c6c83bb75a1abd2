"""The catalogue as the public may see it: without drafts, and without what its sources mark as private."""
