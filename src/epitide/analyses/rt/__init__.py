"""`epitide rt`: R, infections and a forecast from one series of counts."""
