"""From word boxes and ruled lines to lines, blocks, tables and reading order. It needs no pixels."""
