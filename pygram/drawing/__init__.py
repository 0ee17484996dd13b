"""Pictures of trees, forests, networks and dependency arcs, as text, SVG and DOT."""
