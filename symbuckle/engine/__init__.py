"""The recurrence that the series methods share, and the solution that it gives."""
