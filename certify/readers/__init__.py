"""From files to problems. A certificate is only as good as the reading, so this is part of the trusted base."""
