"""The tables of stations and links. Only `tab`, `view` and `model` use widgets."""
