"""Recorded tracks, and the streets that they cover. A certificate lists those streets, and needs no track."""
