"""What `max_evaluations` leaves for an analysis that samples."""

from thermoq.studies.execution.session import Session


def spendable(session: Session, max_evaluations: int) -> int:
    """The budget, less the one case that the run reports in full.

    A slow model runs that case now. The check that the model repeats itself then takes only what is really left.
    """
    if not session.model.traits.cheap:
        session.evaluator.evaluate(session.current())
        session.evaluator.take_tally()
    return max_evaluations - 1
