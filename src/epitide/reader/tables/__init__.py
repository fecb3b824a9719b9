"""From a file to cells of text, and the dates and numbers that cells spell."""
