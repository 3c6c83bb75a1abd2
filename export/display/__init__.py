"""A record as people read it. The site, the HTML catalogue, plain text and the PDF are all rendered from this model.

`description.describe` builds it: parts, sections, rows and texts, whose words are `spans`. The labels and their order
are in mappings/display.toml.
"""
