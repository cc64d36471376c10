"""Tables in the forms that journals take."""
