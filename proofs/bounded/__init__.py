"""CrossHair runs the real core on symbolic markets of small sizes."""
