"""Describing a manuscript by the PCC questionnaire: the recorder, and what it shares with the web form."""
