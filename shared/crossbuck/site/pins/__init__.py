"""The chips, modules and topics by which stations reach their wires."""
