"""SWI-Prolog, through pyswip. No other package imports pyswip, and this one only on first use."""
