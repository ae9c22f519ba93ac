"""The API's pages in Chromium. In a file of their own, they run beside the other pages."""

import pytest
from release.page_survey import API, assert_sound, survey

pytestmark = pytest.mark.parametrize("name", API)


def test_page_is_sound(visit, base_url, name):
    assert_sound(survey(visit, name), base_url)


def test_page_is_of_a_readable_length(visit, name):
    assert survey(visit, name)["height"] < 12_000


def test_no_equation_runs_off_a_phone(visit, name):
    assert survey(visit, name)["off the edge"] == []
