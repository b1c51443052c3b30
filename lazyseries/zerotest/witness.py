"""The search for a non-zero coefficient."""

from itertools import dropwhile

from lazyseries import budget
from lazyseries.streams.forms import Form
from lazyseries.streams.pending import settled
from lazyseries.zerotest.outcome import Witness


class Search:
    """A scan of a series by total degree, which resumes where it stopped. All is zero below `degree`."""

    def __init__(self, form: Form) -> None:
        self.form = form
        self.degree = form.low
        self.witness: Witness | None = None

    @property
    def exhausted(self) -> bool:
        """Whether the series is a polynomial, all of which was found to be zero."""
        return not self.form.terms and all(degree < self.degree for degree in self.form.polynomial)

    def below(self, end: int) -> Witness | None:
        """The first non-zero term, if it lies below that degree. A polynomial is read whole."""
        form, grading = self.form, self.form.grading
        for degree in range(self.degree, end) if form.terms else sorted(form.polynomial):
            if self.witness is not None:
                break
            budget.check()
            terms = grading.terms(degree, settled(form.entry(degree)))
            found = dropwhile(
                lambda term: grading.domain.is_zero(term[1]), sorted(terms.items(), reverse=True)
            )
            self.witness = dict(found) or None
            self.degree = degree + (self.witness is None)
        return self.witness
