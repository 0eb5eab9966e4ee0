"""Draws every picture in docs/ and boards/. The page's need Chromium, and the report's Poppler."""

from tests.pictures import boards, calculators, report, screens, web

for module in (screens, boards, calculators, report, web):
    module.main()
