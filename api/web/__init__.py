"""The server: routes for programs here, pages for people in `site`."""
