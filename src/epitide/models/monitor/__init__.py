"""The monitoring model behind `epitide rt`: a renewal equation for counts as they arrive."""
