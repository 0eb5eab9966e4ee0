from datetime import UTC, datetime, timedelta, timezone

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from playpipe.core.calendar import civil, iso_text, unix_s


@given(st.integers(86_400, 4_200_000_000), st.integers(-720, 840))
@example(1_835_481_599, 0)  # the last second of 29 February 2028
@example(4_107_542_400, 0)  # 1 March 2100, which is no leap year
def test_it_agrees_with_datetime(time_s, offset_min):
    utc = datetime.fromtimestamp(time_s, UTC)
    assert civil(time_s) == utc.timetuple()[:6]
    assert unix_s(*utc.timetuple()[:6]) == time_s
    local = utc.astimezone(timezone(timedelta(minutes=offset_min)))
    assert iso_text(time_s, offset_min) == local.isoformat()


@pytest.mark.parametrize("date", [(2027, 2, 29), (2027, 13, 1), (2027, 4, 31), (2027, 1, 0)])
def test_a_date_that_never_was_is_refused(date):
    with pytest.raises(ValueError, match="no such date"):
        unix_s(*date, 0, 0, 0)
