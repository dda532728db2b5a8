"""The searches of the native back end. Each follows the protocol in `protocol`."""
