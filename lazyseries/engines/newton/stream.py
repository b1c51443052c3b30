"""The stream that publishes an operation's entries, a batch at a time."""

from lazyseries.budget import OutOfTime
from lazyseries.engines.newton.blocks import unpacked
from lazyseries.engines.newton.iteration import Output
from lazyseries.engines.newton.operations import EXACT, Operation, evaluate
from lazyseries.errors import IllFounded, NotASeries
from lazyseries.streams.forms import Form
from lazyseries.streams.stream import Steps, Stream


class Batches(Stream):
    """The entries of an operation. `reference` is the same series as the relaxed engine has it."""

    def __init__(self, operation: Operation, reference: Form) -> None:
        super().__init__(operation.grading)
        self.operation, self.reference, self.low = operation, reference, reference.low
        # A batch up to this degree has failed.
        self.ceiling = EXACT

    def steps(self) -> Steps:
        while True:
            known, wanted = self.low + len(self.memo), self.low + self.wanted
            ahead = self._doubled(known)
            if known < self.ceiling:
                ahead = min(ahead, (known + self.ceiling) // 2)
            # A request that is not far past the last is taken for one of many.
            if ahead > wanted and self.wanted <= 3 * len(self.memo) // 2 + 1:
                self._look_ahead(ahead)
            else:
                self._reach(wanted)
            yield None

    def _doubled(self, known: int) -> int:
        if isinstance(self.operation, Output):
            return 2 * known + self.operation.iteration.gain if known else 1
        return known + len(self.memo)

    def _look_ahead(self, end: int) -> None:
        """Compute more than was asked for. What goes wrong there is no fault of the request."""
        try:
            if isinstance(self.operation, Output) and self.operation.end < end:
                self.operation.step(end)
            else:
                evaluate([(self.operation, end)])
        except OutOfTime:
            raise
        except Exception:
            self.ceiling = end
        self._publish(min(end, self.operation.end))

    def _reach(self, end: int) -> None:
        try:
            evaluate([(self.operation, end)])
        except (NotASeries, IllFounded):
            # A block holds entries that the answer may not depend on, such as those of other unknowns.
            self.reference.entry(end - 1)
            self.memo.extend([self.reference.entry(n) for n in range(self.low + len(self.memo), end)])
        self._publish(end)

    def _publish(self, end: int) -> None:
        start = self.low + len(self.memo)
        if end > start:
            self.memo.extend(unpacked(self.grading, self.operation.span(start, end), end - start))


def published(operation: Operation, reference: Form) -> Form:
    return Form.of(Batches(operation, reference), reference.low) if reference.terms else reference
