"""From stamped rows to an hourly series in UTC: clocks, joins and gaps."""
