"""What would change in the model, worked out before anything does. The preview shows all of it."""
