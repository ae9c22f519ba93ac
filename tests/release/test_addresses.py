"""A link to a released page, heading or notebook still leads there."""

import re

import pytest
from release.addresses import released
from site_pages import ROOT

RELEASED = released()


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_address_is_kept(path):
    text = (ROOT / "site" / path).read_text("utf-8")
    assert RELEASED[path] - set(re.findall(r'\bid="([^"]+)"', text)) == set()
