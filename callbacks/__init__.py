"""What happens when the page is used."""
