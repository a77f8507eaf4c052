"""A stand-in, until its users import from `stablematch.formats.exact.json_form`."""

from stablematch.formats.exact.json_form import market_as_json

__all__ = ["market_as_json"]
