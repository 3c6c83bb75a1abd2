"""Writes users' files safely (`Output`), and formats reports and tables."""

from pecia.output.existing import CHANGED, Check, Existing, digest_of_file, is_earlier_output
from pecia.output.files import Output

__all__ = ["CHANGED", "Check", "Existing", "Output", "digest_of_file", "is_earlier_output"]
