"""Drawing views with Qt, for the screen, the clipboard and the page alike."""
