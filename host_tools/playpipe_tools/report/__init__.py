"""PDF reports, and the page kit that they share."""
