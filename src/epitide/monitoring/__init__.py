"""What precedes a fit of the monitoring model: screening its counts, and pooling its regions."""
