"""The catalogue as the public sees it: without drafts, and without what its sources mark as private."""
