"""What a fit hands to a projection: draws of the stock that can be stepped through the years."""
