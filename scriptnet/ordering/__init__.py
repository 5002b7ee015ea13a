"""From word boxes and rules to lines, blocks, tables and their reading order. It needs no pixels."""
