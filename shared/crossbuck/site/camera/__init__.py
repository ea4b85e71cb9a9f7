"""The camera that proves the danger zone clear."""
