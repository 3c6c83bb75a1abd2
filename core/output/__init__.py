"""The one routine that writes users' files: `files` writes them, `existing` judges what is there, `log` remembers."""

from pecia.output.existing import CHANGED, Check, Existing, digest_of_file, is_earlier_output
from pecia.output.files import Output

__all__ = ["CHANGED", "Check", "Existing", "Output", "digest_of_file", "is_earlier_output"]
