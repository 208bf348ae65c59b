"""Rules as theorems about all instances. The library is in `Certify/Rules`."""
