"""What is seen: pages, controls and charts."""
