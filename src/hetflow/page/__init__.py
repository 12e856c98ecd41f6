"""The page in the browser: `hetflow open`. Every click becomes a setting that the command line has too."""
