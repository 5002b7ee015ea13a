"""Where the pages are labelled: in this process, in workers on this machine, or on Ray."""
