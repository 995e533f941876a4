"""Advice for a dispatcher, worked out on drafts: who could take a task, and remedies."""
