"""Arguments and printing. Each command has a module, loaded only when it is used."""
