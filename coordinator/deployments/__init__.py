"""Write a shop's containers as a Compose file or as Kubernetes manifests."""
