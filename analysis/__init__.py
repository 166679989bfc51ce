"""Fits, resampling and reference points: typed frames in, typed results out."""
