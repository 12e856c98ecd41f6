"""The frozen, typed values that pass between the rooms."""

from hetflow.model.notice import Notice
from hetflow.model.refusal import Refusal
from hetflow.model.review import Analysis, Labels, Review, Scope, Stored, Study
from hetflow.model.settings import Settings, Stated

__all__ = [
    "Analysis",
    "Labels",
    "Notice",
    "Refusal",
    "Review",
    "Scope",
    "Settings",
    "Stated",
    "Stored",
    "Study",
]
