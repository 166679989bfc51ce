"""What a record of a run reports, in the terms of codend's population models."""
