"""What is said about a program: reports, replay files and gradebooks."""
