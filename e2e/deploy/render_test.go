// Package deploy tests the Kubernetes manifests and the Compose file, as far as that goes without a cluster or an engine.
package deploy

import (
	"slices"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	autoscalingv2 "k8s.io/api/autoscaling/v2"
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	policyv1 "k8s.io/api/policy/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer"
	"sigs.k8s.io/kustomize/api/krusty"
	"sigs.k8s.io/kustomize/kyaml/filesys"

	"github.com/npfval/npfval/e2e/internal/harness"
)

type manifests []runtime.Object

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// render builds an overlay and decodes it strictly. A kind outside the groups below, or an unknown field, fails the test.
func render(t *testing.T, overlay string) (all manifests) {
	t.Helper()
	scheme := runtime.NewScheme()
	groups := runtime.NewSchemeBuilder(appsv1.AddToScheme, autoscalingv2.AddToScheme, corev1.AddToScheme, networkingv1.AddToScheme, policyv1.AddToScheme)
	check(t, groups.AddToScheme(scheme))
	decoder := serializer.NewCodecFactory(scheme, serializer.EnableStrict).UniversalDeserializer()
	rendered, err := krusty.MakeKustomizer(krusty.MakeDefaultOptions()).Run(filesys.MakeFsOnDisk(), harness.Root(t, "deploy/overlays", overlay))
	check(t, err)
	for _, resource := range rendered.Resources() {
		text, err := resource.AsYAML()
		check(t, err)
		object, _, err := decoder.Decode(text, nil, nil)
		check(t, err)
		all = append(all, object)
	}
	return all
}

func ofKind[T metav1.Object](all manifests) (found []T) {
	for _, object := range all {
		if typed, ok := object.(T); ok {
			found = append(found, typed)
		}
	}
	return found
}

func named[T metav1.Object](t *testing.T, all manifests, name string) T {
	t.Helper()
	found := ofKind[T](all)
	i := slices.IndexFunc(found, func(object T) bool { return object.GetName() == name })
	if i < 0 {
		t.Fatalf("there is no %T named %s", found, name)
	}
	return found[i]
}

func selects(t *testing.T, selector *metav1.LabelSelector, d *appsv1.Deployment) bool {
	t.Helper()
	parsed, err := metav1.LabelSelectorAsSelector(selector)
	check(t, err)
	return parsed.Matches(labels.Set(d.Spec.Template.Labels))
}

// behind returns the one deployment that a service leads to.
func (m manifests) behind(t *testing.T, service *corev1.Service) *appsv1.Deployment {
	t.Helper()
	found := slices.DeleteFunc(ofKind[*appsv1.Deployment](m), func(d *appsv1.Deployment) bool {
		return !selects(t, &metav1.LabelSelector{MatchLabels: service.Spec.Selector}, d)
	})
	if len(found) != 1 {
		t.Fatalf("the service %s selects %d deployments", service.Name, len(found))
	}
	return found[0]
}

// mayCall tells whether the network policies let one deployment's pods reach a port of another's.
// It relies on every pod being isolated in both directions, which TestEveryPodIsHardened shows.
func (m manifests) mayCall(t *testing.T, from, to *appsv1.Deployment, port int) bool {
	t.Helper()
	allows := func(peers []networkingv1.NetworkPolicyPeer, ports []networkingv1.NetworkPolicyPort, peer *appsv1.Deployment) bool {
		return (len(ports) == 0 || slices.ContainsFunc(ports, func(p networkingv1.NetworkPolicyPort) bool { return p.Port.IntValue() == port })) &&
			(len(peers) == 0 || slices.ContainsFunc(peers, func(p networkingv1.NetworkPolicyPeer) bool { return selects(t, p.PodSelector, peer) }))
	}
	var out, in bool
	for _, policy := range ofKind[*networkingv1.NetworkPolicy](m) {
		for _, rule := range policy.Spec.Egress {
			out = out || selects(t, &policy.Spec.PodSelector, from) && allows(rule.To, rule.Ports, to)
		}
		for _, rule := range policy.Spec.Ingress {
			in = in || selects(t, &policy.Spec.PodSelector, to) && allows(rule.From, rule.Ports, from)
		}
	}
	return out && in
}

func is(flag *bool, want bool) bool { return flag != nil && *flag == want }

func TestEveryPodIsHardened(t *testing.T) {
	t.Parallel()
	for overlay, deployments := range map[string]int{"single": 1, "production": 4} {
		all := render(t, overlay)
		if got := len(ofKind[*appsv1.Deployment](all)); got != deployments || len(ofKind[*corev1.Secret](all)) > 0 {
			t.Errorf("%s has %d deployments, or holds a secret", overlay, got)
		}
		for _, service := range ofKind[*corev1.Service](all) {
			all.behind(t, service)
		}
		for _, d := range ofKind[*appsv1.Deployment](all) {
			pod := d.Spec.Template.Spec
			container := pod.Containers[0]
			named[*corev1.ServiceAccount](t, all, pod.ServiceAccountName)
			isolated := slices.ContainsFunc(ofKind[*networkingv1.NetworkPolicy](all), func(p *networkingv1.NetworkPolicy) bool {
				return selects(t, &p.Spec.PodSelector, d) && len(p.Spec.PolicyTypes) == 2
			})
			budgeted := slices.ContainsFunc(ofKind[*policyv1.PodDisruptionBudget](all), func(b *policyv1.PodDisruptionBudget) bool { return selects(t, b.Spec.Selector, d) })
			for what, holds := range map[string]bool{
				"selects its own pods":    selects(t, d.Spec.Selector, d),
				"runs as a user":          is(pod.SecurityContext.RunAsNonRoot, true) && *pod.SecurityContext.RunAsUser > 0,
				"has a read-only root":    is(container.SecurityContext.ReadOnlyRootFilesystem, true),
				"cannot gain privileges":  is(container.SecurityContext.AllowPrivilegeEscalation, false) && slices.Contains(container.SecurityContext.Capabilities.Drop, "ALL"),
				"has no cluster token":    is(pod.AutomountServiceAccountToken, false),
				"has no service links":    is(pod.EnableServiceLinks, false),
				"has resources":           !container.Resources.Requests.Cpu().IsZero() && !container.Resources.Limits.Memory().IsZero(),
				"is isolated":             isolated,
				"has a disruption budget": budgeted || overlay == "single",
			} {
				if !holds {
					t.Errorf("%s: it is not so that %s %s", overlay, d.Name, what)
				}
			}
		}
	}
}

func TestWorkersScaleAndCallNobody(t *testing.T) {
	t.Parallel()
	all := render(t, "production")
	service := named[*corev1.Service](t, all, "npfval-projection")
	workers := all.behind(t, service)
	autoscaler := named[*autoscalingv2.HorizontalPodAutoscaler](t, all, workers.Name)
	if service.Spec.ClusterIP != corev1.ClusterIPNone || autoscaler.Spec.ScaleTargetRef.Name != workers.Name || workers.Spec.Replicas != nil {
		t.Error("the workers need a headless service, and their number left to the autoscaler")
	}
	for _, other := range ofKind[*appsv1.Deployment](all) {
		if all.mayCall(t, workers, other, 9090) {
			t.Errorf("a worker may call %s", other.Name)
		}
	}
}
