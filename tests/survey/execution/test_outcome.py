from blazhko.survey.execution.outcome import MAX_LISTED, describe_failure
from blazhko.survey.execution.progress import Failure


def test_a_long_list_of_failures_is_cut():
    lines = describe_failure(None, [Failure([], f"s{number}", "a bug", "a.log") for number in range(500)], [])
    assert lines[0] == "  s0 failed: a bug (see a.log)"
    assert lines[MAX_LISTED:] == [f"  and {500 - MAX_LISTED} more; see logs/"]
