"""Effects of measures, forecasts and nowcasts (Rehms et al., after Flaxman et al.)."""
